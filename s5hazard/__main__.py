"""`python -m s5hazard`."""

from s5hazard.cli.app import main

main()
