// The worker loads its parsers on demand, which only a module can.
export default { base: './', worker: { format: 'es' } };
