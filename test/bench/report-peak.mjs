// Preloaded into the measured process. On Linux, maxRSS would start from the peak of the process that spawned it.
import { existsSync, readFileSync, writeSync } from 'node:fs';

const STATUS = '/proc/self/status';

process.on('exit', () => {
  const kibibytes = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1]
    : process.resourceUsage().maxRSS;
  writeSync(2, `\n${process.env.PEAK_MARK} ${kibibytes * 1024}\n`);
});
