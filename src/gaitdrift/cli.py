"""The gaitdrift command."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from gaitdrift import __version__
from gaitdrift.engine import library_warnings
from gaitdrift.errors import InputError


def _positive(text: str) -> int:
    from loky import cpu_count

    if text == "all":
        return cpu_count()
    if not text.isdigit() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of cores. Give 1 or more, or "all".')
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gaitdrift", description="Does my gait data drift, and does that change my conclusions?"
    )
    parser.add_argument("--version", action="version", version=f"gaitdrift {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def workflow_command(name: str, summary: str) -> argparse.ArgumentParser:
        epilog = "Arguments after -- go to Snakemake, as in: -- --config alpha=0.01"
        command = commands.add_parser(name, help=summary, description=summary, epilog=epilog)
        command.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="default: results")
        command.add_argument("--cores", type=_positive, metavar="N", help="default: all; on a cluster, 1 a submission")
        command.add_argument("--mirror", metavar="DIR", help="take published data from here (or GAITDRIFT_MIRROR)")
        command.add_argument("--profile", metavar="NAME", help="slurm, or any Snakemake profile")
        command.add_argument("--dry-run", "-n", action="store_true", help="say what would run and why")
        return command

    demo = workflow_command("demo", "analyse simulated cohorts with known truth, offline")
    reproduce = workflow_command("reproduce", "reproduce the published studies on their real data")
    for command in (demo, reproduce):
        command.add_argument("datasets", nargs="*", metavar="DATASET", help="default: all")
        command.add_argument("--study", type=Path, metavar="FILE", help="settings that override config.yaml")
    reproduce.add_argument("--sensitivity", action="store_true", help="also run the sensitivity grids")
    analyze = workflow_command("analyze", "analyse your own recordings")
    analyze.add_argument("study", type=Path, metavar="STUDY.yaml")
    analyze.add_argument("--quick", action="store_true", help="give the answers, and leave out all that none rests on")

    init = commands.add_parser("init", help="look at a folder of recordings and propose a study file")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--out", type=Path, metavar="FILE", help="default: DIR/study.yaml")
    kinds = ("force", "strides", "accelerometer", "waveforms", "measures", "events")
    init.add_argument("--kind", choices=kinds, help="what the files hold; default: guessed")
    check = commands.add_parser("check", help="read every file of a study and list all problems")
    check.add_argument("study", type=Path, metavar="STUDY.yaml")
    explore = commands.add_parser("explore", help="try settings and browse results in a browser")
    explore.add_argument(
        "folder", type=Path, nargs="?", metavar="DIR", help="an output folder or a study file; default: results"
    )
    explore.add_argument("--port", type=int, default=0, help="default: any free one")
    explore.add_argument("--no-browser", action="store_true", help="only print the address")
    simulate = commands.add_parser("simulate", help="write a simulated cohort in the format of fukuchi2018")
    simulate.add_argument("folder", type=Path, metavar="DIR")
    simulate.add_argument("--subjects", type=int, default=42, metavar="N", help="default: 42, which gives 328 trials")
    simulate.add_argument("--seed", type=int, default=0)
    return parser


def _run(args: argparse.Namespace) -> int:
    from gaitdrift.engine.processes import collect_seldom, warming_up

    collect_seldom()
    atexit.register(gc.freeze)  # which spares a last walk through all objects
    if args.command not in ("demo", "reproduce", "analyze"):
        return import_module(f"gaitdrift.commands.{args.command}").main(args)
    # Importing Snakemake and planning take about as long as starting two workers.
    runs_here = not (args.dry_run or args.profile or args.snakemake_args)
    with warming_up(2 if runs_here and (args.cores or _positive("all")) > 1 else 0):
        return import_module("gaitdrift.commands.run").main(args)


def _flush_quietly() -> None:
    """Python would complain at its exit if the reader of the output has gone."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 0 if all went well, 1 if a job failed, 2 if the run could not start."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows redirects it in a code page, which lacks most letters
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = list(sys.argv[1:] if argv is None else argv)
    split = arguments.index("--") if "--" in arguments else len(arguments)
    args = _parser().parse_args(arguments[:split])
    args.snakemake_args = arguments[split + 1 :]
    try:
        with library_warnings.collected():  # a run puts its own in a log
            return _run(args)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # a reader such as `head` has seen enough
        return 141  # as a shell reports it
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"error: {place}{error.strerror or error}. Mend that and run the same command again.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped. The same command carries on from here.", file=sys.stderr)
        return 130
    finally:
        _flush_quietly()
