"""`gaitdrift simulate`: a simulated cohort of any size, to use as a mirror of fukuchi2018."""

from argparse import Namespace

from gaitdrift.errors import InputError
from gaitdrift.studies.demo.wbds_files import write_cohort
from gaitdrift.studies.pataky import wbds


def main(args: Namespace) -> int:
    if args.subjects < 1 or args.seed < 0:
        raise InputError("--subjects must be 1 or more, and --seed 0 or more.")
    for name in (wbds.ARCHIVE.name, wbds.INFO.name):
        if (args.folder / name).exists():
            raise InputError(f"{args.folder / name} exists, and may be real data. Choose another folder.")
    recordings = wbds.catalogue(args.subjects)
    write_cohort(args.folder, recordings, args.seed)
    print(f"Wrote {len(recordings)} simulated trials. Run: gaitdrift reproduce fukuchi2018 --mirror {args.folder}")
    return 0
