"""`python -m benchmarks.long_proofs.crashes`: a proof that loses a worker, its scheduler and its client.

It starts a Dask cluster on this machine, and kills each of the three in turn with SIGKILL. A second run on a
new cluster resumes from the checkpoint, and its certificate is checked. Exit code 1 means that no optimum was
verified.
"""

import resource
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.long_proofs.runs import Run, finish, start
from ctvrp import console
from verify.certificate import check_file

LOOPBACK = "127.0.0.1"


class Cluster(NamedTuple):
    address: str
    scheduler: Run
    workers: list[Run]


@contextmanager
def local_cluster(workers: int) -> Iterator[Cluster]:
    """Its workers have no nanny, so one that is killed stays dead."""
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    address = f"tcp://{LOOPBACK}:{port}"
    with ExitStack() as stack:

        def launch(program: str, *flags: str) -> Run:
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--host", LOOPBACK, *flags]
            quiet = ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
            process = stack.enter_context(subprocess.Popen([*command, *quiet], stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = launch("scheduler", "--port", str(port))
        started = [launch("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(workers)]
        yield Cluster(address, scheduler, started)


def kill_each_in_turn(flags: list[str], checkpoint: Path, seconds: float) -> None:
    with local_cluster(workers=2) as cluster, start([*flags, "--scheduler", cluster.address]) as client:
        victims = {"A worker": cluster.workers[0], "The scheduler": cluster.scheduler, "The client": client}
        for name, process in victims.items():
            time.sleep(seconds)
            if client.poll() is not None:
                raise RuntimeError("the run has ended already; kill sooner, or take a harder instance")
            process.kill()
            age = time.time() - checkpoint.stat().st_mtime
            print(f"{name} was killed. The checkpoint was {age:.1f} s old.", flush=True)


def main(argv: Sequence[str] | None = None) -> int:
    return console.run(_main, argv)


def _main(argv: list[str]) -> int:
    parser = console.Parser(prog="python -m benchmarks.long_proofs.crashes", description=__doc__)
    parser.add_argument("--folder", type=Path, required=True, help="for the checkpoint and the certificate")
    parser.add_argument("--kill-every", type=float, default=120, metavar="SECONDS")
    args, flags = parser.parse_known_args(argv)
    checkpoint = args.folder / "proof.checkpoint"
    certificate = args.folder / "proof.json"
    flags += ["--checkpoint", str(checkpoint)]
    args.folder.mkdir(parents=True, exist_ok=True)
    if not checkpoint.exists():
        kill_each_in_turn(flags, checkpoint, args.kill_every)
    with local_cluster(workers=1) as cluster:
        result = finish(start([*flags, "--scheduler", cluster.address, "--certificate", str(certificate)]))
    print(
        f"Resumed: {result['status']}, cost {result['cost']}, bound {result['bound']}, {result['seconds']} s"
    )
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"All processes together took {(used.ru_utime + used.ru_stime) / 60:.1f} CPU minutes.", flush=True)
    began = time.monotonic()
    outcome = check_file(certificate, time_limit=86_400, jobs=2)
    sizes = ", ".join(f"{path.name} {path.stat().st_size / 1e6:.1f} MB" for path in (checkpoint, certificate))
    print(f"{outcome.verdict}: {outcome.reason}, in {time.monotonic() - began:.0f} s; {sizes}")
    return console.HOLDS if outcome and outcome.proves == "optimal" else console.FAILS


if __name__ == "__main__":
    raise SystemExit(main())
