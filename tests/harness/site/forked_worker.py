"""A Dask worker on 127.0.0.1. Forked from a server that has imported Dask, it starts at once."""

import asyncio
import os
import signal
import tempfile
from pathlib import Path


def serve(scheduler, port, variables, control_groups):
    from distributed import Worker

    from feynbench.simulators import control_groups as groups

    os.environ.update(variables)
    tempfile.tempdir = variables["TMPDIR"]
    if control_groups:
        groups._OWN_GROUPS, groups._USUAL_ROOT = map(Path, control_groups)
        groups._MOUNTS = Path(os.devnull)

    async def work():
        options = {"dashboard": False, "dashboard_address": "127.0.0.1:0", "nthreads": 1}
        async with Worker(scheduler, host="127.0.0.1", port=port, **options) as worker:
            loop = asyncio.get_running_loop()
            # What a worker does at the end of its --lifetime.
            loop.add_signal_handler(
                signal.SIGUSR1, worker.loop.add_callback, worker.close_gracefully
            )
            await worker.finished()

    asyncio.run(work())
