"""The ``epicorrect`` command, and ``python -m epicorrect``."""

import gc


def run() -> None:
    # Importing makes a great many objects and no garbage. Searching them for some took a tenth of a typical run.
    gc.freeze()
    gc.set_threshold(200_000)
    from epicorrect.cli import main

    try:
        main(prog_name="epicorrect")
    finally:
        gc.freeze()  # which spares the search at exit


if __name__ == "__main__":
    run()
