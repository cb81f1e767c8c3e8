/** This process's place in a job, as its launcher tells it before any library is loaded. */
export interface Launch {
  readonly rank: number;
  readonly size: number;
}

/** The variables for the rank and the size: of Open MPI's mpirun, of MPICH's and its kin, and of Slurm's srun. */
const LAUNCHERS = [
  ['OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE'],
  ['PMI_RANK', 'PMI_SIZE'],
  ['SLURM_PROCID', 'SLURM_STEP_NUM_TASKS'],
] as const;

/** Undefined for a process that is alone, or is told to act so. */
export function launchIn(environment: Readonly<Record<string, string | undefined>>): Launch | undefined {
  if (environment.HUYGENS_MPI === 'off') return undefined;
  const launches = LAUNCHERS.map(([rank, size]) => ({
    rank: Number(environment[rank]),
    size: Number(environment[size]),
  }));
  const launch = launches.find(({ rank, size }) => rank < size);
  return launch && launch.size > 1 ? launch : undefined;
}
