"""Many jobs through one seam: local processes or a Dask cluster, with a journal to resume from.

A job is an importable function, its picklable arguments, and a key that names everything its
result depends on. Jobs are drawn lazily, a few ahead of the workers, and come back as they finish.

>>> jobs = (Job(job_key("power", n), pow, (2, n), tag=n) for n in range(3))
>>> with open_executor(jobs=1) as executor, open_journal(None) as journal:
...     sorted((done.job.tag, done.result()) for done in run_jobs(jobs, executor, journal))
[(0, 1), (1, 2), (2, 4)]

A command calls `add_job_flags(parser)` and passes on `args.jobs`, `args.scheduler` and
`args.journal`. Leaving the `with` block, by Ctrl-C too, stops the jobs that still run. Workers stay
warm, so what a job's module caches serves the next job; on Dask, several may run as threads of one
process. Workers may share no disk with the caller: send contents, not paths.
"""

from ctvrp.jobs.executors import Executor, WorkerLost
from ctvrp.jobs.flags import add_job_flags
from ctvrp.jobs.journal import Journal, open_journal
from ctvrp.jobs.running import Done, Job, job_key, open_executor, run_jobs

__all__ = [
    "Done",
    "Executor",
    "Job",
    "Journal",
    "WorkerLost",
    "add_job_flags",
    "job_key",
    "open_executor",
    "open_journal",
    "run_jobs",
]
