"""Where the workflow's own files are, in a checkout or in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
SCRIPTS = ROOT / "scripts"
WORKFLOW = ROOT / "workflow"
STATE = ".gaitdrift"  # under the output folder
