"""``epicorrect cache``."""

import json

import click

from epicorrect.cli import options
from epicorrect.report.text import heading, join, table


@click.group(invoke_without_command=True, subcommand_metavar="[clear]")
@options.as_json
@click.pass_context
def cache(context: click.Context, as_json: bool) -> None:
    """Show the downloads that are cached, or clear them.

    EPICORRECT_CACHE_DIR moves the cache, and EPICORRECT_CACHE_HOURS sets how long a copy is used before the
    server is asked again.
    """
    from epicorrect.adapters.downloading import cache as kept

    if context.invoked_subcommand:
        return
    copies = sorted((copy.url, len(copy.content), copy.created_at, kept.age(copy)) for copy in kept.copies())
    if as_json:
        files = [{"address": url, "bytes": size, "time": f"{time:%Y-%m-%dT%H:%M:%SZ}"} for url, size, time, _ in copies]
        click.echo(json.dumps({"folder": str(kept.folder()), "files": files}, indent=2))
        return
    rows = [[url, _megabytes(size), age] for url, size, _, age in copies]
    listing = table(rows, "wrl", ["Address", "Size", "Age"]) if rows else "  Nothing is cached."
    click.echo(join([heading(str(kept.folder())), listing]))


@cache.command()
def clear() -> None:
    """Delete every cached download, and with it the copies that stand in during an outage."""
    from epicorrect.adapters.downloading import cache as kept

    click.echo(f"Cleared {_megabytes(kept.clear())} from {kept.folder()}.")


def _megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 100_000 else f"{size / 1e3:,.1f} kB"
