import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, networkInterfaces, tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from '../support/cli';

/** A one-node Slurm with two CPUs, its own configuration and its own munge key. */
export async function startSlurm() {
  assert.deepEqual(
    Object.keys(networkInterfaces()),
    [],
    'run this by npm run test:cluster, which gives it a private network',
  );
  const folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  const at = (name) => join(folder, name);
  const env = { ...process.env, SLURM_CONF: at('slurm.conf'), PATH: `${process.env.PATH}:/usr/sbin` };
  const call = (program, ...args) =>
    execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe' }).trim();
  call('ip', 'link', 'set', 'lo', 'up');
  // With no other address configured, the resolver refuses even 127.0.0.1.
  call('ip', 'addr', 'add', '127.0.0.2/8', 'dev', 'lo');

  const host = hostname().split('.')[0];
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  writeFileSync(
    env.SLURM_CONF,
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${at('munge.sock')}
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('slurmctld.pid')}
SlurmdPidFile=${at('slurmd.pid')}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=n1 NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=p Nodes=n1 Default=YES State=UP
`,
  );

  const daemons = [];
  const start = (program, ...args) => daemons.unshift(spawn(program, args, { env, stdio: 'ignore' }));
  const queue = (...args) =>
    call('squeue', '--noheader', '--array', '--format=%i', ...args)
      .split('\n')
      .filter(Boolean);
  const stopDaemons = async () => {
    for (const daemon of daemons) if (daemon.kill()) await once(daemon, 'exit');
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    call('mungekey', '--create', `--keyfile=${at('key')}`);
    start(
      'munged',
      '--foreground',
      '--force',
      `--key-file=${at('key')}`,
      `--socket=${at('munge.sock')}`,
      `--pid-file=${at('munged.pid')}`,
      `--seed-file=${at('seed')}`,
    );
    await until('munge', () => existsSync(at('munge.sock')));
    start('slurmctld', '-D');
    start('slurmd', '-D', '-N', 'n1');
    await until(
      'the node',
      () =>
        spawnSync('sinfo', ['--noheader', '--format=%t'], { env, encoding: 'utf8' }).stdout.trim() === 'idle',
    );
  } catch (error) {
    await stopDaemons();
    throw error;
  }
  return {
    env,
    call,
    queue,
    async stop() {
      call('scancel', '--me');
      await until('the queue to empty', () => queue().length === 0).finally(stopDaemons);
    },
  };
}
