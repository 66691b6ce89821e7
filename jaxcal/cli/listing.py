"""What the command says of itself: how to start, and the experiments by what they are for."""

from jaxcal._version import __version__
from jaxcal.inputs.config import experiment_groups, experiments

_FIRST_STEPS = """\
Run an experiment on its own example:   python -m jaxcal +experiment=NAME
Write a table to fill in for it:        python -m jaxcal --starter NAME [FILE] [units=si]
See its settings:                       python -m jaxcal +experiment=NAME --help
"""
_USAGE = """\
Usage: python -m jaxcal +experiment=NAME [key=value …]
       python -m jaxcal --starter NAME [FILE] [units=si]

The first runs an experiment. The second writes a starter table for it, with its columns, their
units and an example, and prints the command that runs it. FILE ends in .csv or .xlsx; for check
and reliability it ends in .yaml. No file is ever overwritten.

Examples:
  python -m jaxcal --starter design bridges.xlsx units=si
  python -m jaxcal +experiment=design cases=bridges.xlsx units=si
  python -m jaxcal -m +experiment=tension_interior variables.professional.cov=0.12,0.16
"""
_EXIT_STATUS = "The exit status is 0 if every row has an answer, 1 if one did not converge, and 2 for bad input.\n"


def experiment_list() -> str:
    descriptions = experiments()
    paragraphs = []
    for heading, names in experiment_groups().items():
        lines = [f"  {name:<22}{descriptions[name]}\n" for name in names]
        paragraphs.append(f"{heading}:\n{''.join(lines)}")
    return "\n".join(paragraphs)


def overview() -> str:
    """For a command without arguments. The first steps come last, where a short terminal still shows them."""
    return f"{experiment_list()}\n{_FIRST_STEPS}"


def usage() -> str:
    """For --help."""
    purpose = f"jaxcal {__version__} calibrates the safety factors of bridge design codes.\n"
    return "\n".join([purpose, _USAGE, experiment_list(), _EXIT_STATUS])
