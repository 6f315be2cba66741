"""`feynbench data`."""

from itertools import groupby
from typing import Annotated

import typer

from feynbench.circuits import public_data
from feynbench.circuits.public_files import PUBLIC_FILES

app = typer.Typer()


@app.command()
def data(
    name: Annotated[str | None, typer.Argument(help="The file to fetch.")] = None,
) -> None:
    """List the public data, or fetch one file and print its path."""
    if name is not None:
        print(public_data.fetch(name))
        return
    width = max(len(file.name) for file in PUBLIC_FILES)
    for source, files in groupby(PUBLIC_FILES, lambda file: file.source):
        print(f"{source.credit}: github.com/{source.repository}, licence {source.licence}")
        for file in files:
            state = " (here)" if public_data.local_copy(file) else ""
            print(f"  {file.name:{width}}  {file.about}{state}")
    print("Write data:NAME in place of a path. The file is fetched when it is first needed.")
