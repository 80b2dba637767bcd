"""``epicorrect model``."""

import click

from epicorrect.cli.model import isolation, voluntary

COMMANDS = [voluntary.size, voluntary.behind, voluntary.rates, voluntary.tests, voluntary.latent, voluntary.simulate]


@click.group(commands=[*COMMANDS, isolation.isolation, isolation.simulate])
def model() -> None:
    """Ask the papers' models what testing does to an epidemic.

    A number may be written as 0.25, 1/4 or 25%.
    """
