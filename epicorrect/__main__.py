"""``python -m epicorrect``."""

from epicorrect.cli import main

main()
