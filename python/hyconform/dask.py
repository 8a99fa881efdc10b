"""Runs a hyconform campaign on a Dask cluster.

The campaign is run in rounds of shards. Each starts from the merged corpus of the ones before.
The exit status is that of `hyconform merge`.
"""

import argparse
import io
import json
import os
import secrets
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import yaml
from distributed import Client, LocalCluster

__all__ = ["Job", "Stop", "main", "run"]

LARGEST_SHIPMENT = 1 << 30
LEFT_OUT = {".git", ".venv", "__pycache__", "node_modules", "target"}
CONFORMS, FAILED, WRONG_INPUT, NO_VERDICT = range(4)


class Stop(Exception):
    """The run cannot go on. It carries an exit status and a message."""


@dataclass(frozen=True)
class Job:
    """What to run, and how to share it out."""

    campaign: Path
    # The folder that is shipped to the workers. It must hold all that the campaign names.
    root: Path
    out: Path
    tests: int
    seed: int
    shards: int
    rounds: int
    # The program here and on the workers, and more flags for `hyconform campaign`.
    hyconform: str = "hyconform"
    flags: tuple[str, ...] = ()


# The exit status, the error text, the output folder, and the new regression cases.
Shard = tuple[int, str, bytes, bytes]
CASE_FILE = "[0-9a-f]" * 16 + ".yaml"


def pack(root: Path, files: Iterable[Path]) -> bytes:
    buffer = io.BytesIO()
    size = 0
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(files):
            size += path.stat().st_size
            if size > LARGEST_SHIPMENT:
                raise Stop(WRONG_INPUT, f"{root} holds over 1 GiB; give a smaller --root")
            archive.write(path, path.relative_to(root))
    return buffer.getvalue()


def unpack(data: bytes, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.infolist():
            # Programs must stay executable.
            Path(archive.extract(entry, folder)).chmod(entry.external_attr >> 16 & 0o777 | 0o600)


def files_under(folder: Path, skipped: Path | None = None) -> list[Path]:
    found = []
    for path in folder.iterdir() if folder.is_dir() else []:
        if path.is_file():
            found.append(path)
        elif path.name not in LEFT_OUT and path != skipped and not path.is_symlink():
            found += files_under(path, skipped)
    return found


def run_program(line: list[str], folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    """The program prints UTF-8, whatever the system's own encoding is."""
    return subprocess.run(line, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")


def run_shard(command: list[str], project: bytes, corpus: bytes) -> Shard:
    """On a worker."""
    with tempfile.TemporaryDirectory(prefix="hyconform-") as scratch:
        folder = Path(scratch, "project")
        out = Path(scratch, "out")
        seeds = Path(scratch, "corpus")
        unpack(project, folder)
        unpack(corpus, seeds)
        shipped = set(folder.rglob(CASE_FILE))
        line = [*command, "--corpus", str(seeds), "--out", str(out)]
        try:
            ran = run_program(line, folder)
        except OSError as error:
            nothing = pack(out, [])
            return NO_VERDICT, f"a worker cannot run {command[0]}: {error}", nothing, nothing
        cases = pack(folder, set(folder.rglob(CASE_FILE)) - shipped)
        return ran.returncode, ran.stderr, pack(out, files_under(out)), cases


def run(client: Client, job: Job) -> tuple[int, str]:
    """Returns the exit status and the summary. The merged results are in `job.out`."""
    root = job.root.resolve()
    out = job.out.resolve()
    if not job.campaign.is_file() or not job.campaign.resolve().is_relative_to(root):
        raise Stop(WRONG_INPUT, f"{job.campaign} is not a file under {job.root}")
    # Paths stay as they are here if they can, so that the command to replay a failure works here.
    base = Path.cwd() if root.is_relative_to(Path.cwd()) else root
    # The workers may run another operating system, and each of them takes slashes.
    campaign = f"./{job.campaign.resolve().relative_to(base).as_posix()}"
    project = pack(base, files_under(root, skipped=out))
    # No result of an earlier run may stand for this one.
    shutil.rmtree(out / "shards", ignore_errors=True)
    for name in ("report.json", "report.html", "junit.xml"):
        (out / name).unlink(missing_ok=True)
    folders: list[Path] = []
    for number in range(job.rounds):
        tests = (job.tests + job.rounds - 1 - number) // job.rounds
        seed = (job.seed + number) % 2**64
        command = [job.hyconform, "campaign", campaign, f"--seed={seed}", f"--tests={tests}"]
        corpus = pack(out / "corpus", files_under(out / "corpus"))
        # Dask runs a shard again if its worker is lost, and the seed gives the same result.
        futures = [
            client.submit(
                run_shard,
                [*command, *job.flags, f"--shard={shard}/{job.shards}"],
                project,
                corpus,
                pure=False,
            )
            for shard in range(1, job.shards + 1)
        ]
        for shard, future in enumerate(futures, 1):
            folders.append(out / "shards" / f"{number + 1}-{shard}")
            try:
                status, errors, results, cases = future.result()
            except Exception as error:
                print(f"warning: shard {shard} was lost: {error}", file=sys.stderr)
                continue
            unpack(results, folders[-1])
            unpack(cases, base)
            if status == WRONG_INPUT or (status == NO_VERDICT and not files_under(folders[-1])):
                hint = f"\nonly {job.root} is shipped; see --root" * ("no file" in errors)
                raise Stop(status, errors.strip().removeprefix("error: ") + hint)
            print(errors, end="", file=sys.stderr)
        status, summary = merge(job, folders)
        if status == FAILED and "--keep-going" not in job.flags:
            break
    return status, summary


def merge(job: Job, folders: list[Path]) -> tuple[int, str]:
    # The last round has pruned what came before it, so only its corpora go on.
    for folder in folders[: -job.shards]:
        shutil.rmtree(folder / "corpus", ignore_errors=True)
    if any((folder / "corpus").exists() for folder in folders):
        shutil.rmtree(job.out / "corpus", ignore_errors=True)
    line = [job.hyconform, "merge", *map(str, folders), "--out", str(job.out.resolve())]
    ran = run_program(line)
    if ran.returncode == WRONG_INPUT:
        raise Stop(NO_VERDICT, ran.stderr.strip().removeprefix("error: "))
    return ran.returncode, ran.stdout


def setting(campaign: Path, key: str, given: int | None, default: int) -> int:
    """A flag, or else that key of the campaign's `search`. The shards report a wrong file."""
    try:
        return int(yaml.safe_load(campaign.read_bytes())["search"][key]) if given is None else given
    except (OSError, yaml.YAMLError, KeyError, TypeError, ValueError):
        return default


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("expected a number above 0")
    return int(text)


def find_program(name: str) -> str:
    """A name on the PATH stays a name, since each machine may have the program elsewhere."""
    on_path = shutil.which(name)
    if on_path and not os.path.dirname(name):
        return name
    # The package's own command is not on the PATH while its environment is not active.
    if found := on_path or shutil.which(name, path=sysconfig.get_path("scripts")):
        return str(Path(found).resolve())
    raise Stop(WRONG_INPUT, f"there is no program {name}; see --hyconform")


def main() -> int:
    """Runs the command in this process's arguments, and returns its exit status."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.epilog = "Other flags, such as --strategy=random or --keep-going, go to each shard."
    parser.add_argument("campaign", type=Path)
    parser.add_argument("--scheduler", help="its address [default: start a local cluster]")
    parser.add_argument("--root", type=Path, help="the folder to ship [default: the campaign's]")
    parser.add_argument("--tests", type=positive, help="in all [default: the file's, or 1000]")
    parser.add_argument("--seed", type=int, help="[default: the file's, or a fresh one]")
    parser.add_argument("--shards", type=positive, default=8, help="in a round [default: 8]")
    parser.add_argument("--rounds", type=positive, default=2, help="[default: 2]")
    parser.add_argument("--out", type=Path, default=Path("out"))
    parser.add_argument("--hyconform", default="hyconform", help="the program, on all machines")
    parser.add_argument("--json", action="store_true", help="print the merged report")
    args, flags = parser.parse_known_args()
    # A summary has Greek letters, which a pipe on Windows would refuse.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        program = find_program(args.hyconform)
        tests = max(1, setting(args.campaign, "tests", args.tests, 1000))
        job = Job(
            campaign=args.campaign,
            root=args.root or args.campaign.parent,
            out=args.out,
            tests=tests,
            seed=setting(args.campaign, "seed", args.seed, secrets.randbits(32)),
            shards=args.shards,
            rounds=min(args.rounds, tests),
            hyconform=program,
            # Dask gives each of its threads a shard.
            flags=("--jobs=1", *flags) if not any("--jobs" in f for f in flags) else tuple(flags),
        )
        local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1}
        with Client(args.scheduler or LocalCluster(**local)) as client:
            status, summary = run(client, job)
    except Stop as stop:
        print(f"error: {stop.args[1]}", file=sys.stderr)
        return int(stop.args[0])
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return NO_VERDICT
    report = json.loads((job.out / "report.json").read_bytes())
    print(json.dumps(report, indent=2) if args.json else summary.rstrip())
    return status


if __name__ == "__main__":
    sys.exit(main())
