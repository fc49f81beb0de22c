// Loaded into each measured process, where it reports that process's own use of CPU and memory.
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpuMs: (user + system) / 1000, peakMb: (process.resourceUsage().maxRSS * 1024) / 1e6 });
});
process.on('disconnect', () => process.exit());
