"""`s5hazard structure`."""

import typer

from s5hazard.cli.structures.damage import damage
from s5hazard.cli.structures.ddbd import ddbd
from s5hazard.cli.structures.frame import frame
from s5hazard.cli.structures.isolation import isolation
from s5hazard.cli.structures.mechanism import mechanism
from s5hazard.cli.structures.sloshing import sloshing
from s5hazard.cli.structures.thresholds import thresholds
from s5hazard.cli.structures.torsion import torsion

structure = typer.Typer(
    no_args_is_help=True, help="Design or check a structure against a spectrum."
)
for command in (isolation, sloshing, mechanism, ddbd, thresholds, torsion, damage, frame):
    structure.command()(command)
