"""Jupyter kernels for the tests, forked from a process that has loaded the libraries.

Loading takes longer than most reports do. A fork is still a kernel in a process of its own,
which no other notebook has touched. Tests that start `wearout` as a command get ordinary ones.
"""

import multiprocessing
import os
import pkgutil
from multiprocessing.connection import Connection
from typing import Any

import wearout

_LIBRARIES = ["ipykernel.kernelapp", "pandas", "scipy.stats", "matplotlib.backends.backend_agg"]


def _serve(arguments: list[str], env: dict[str, str], cwd: str, ready: Connection) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    ready.send(None)
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())


class ForkedKernel:
    """Stands in for jupyter_client's `launch_kernel`, and for the `Popen` that it returns."""

    stdin = stdout = stderr = None

    def __init__(
        self, command: list[str], env: dict[str, str], cwd: str | None = None, **_: Any
    ) -> None:
        context = multiprocessing.get_context("forkserver")
        ours = [f"wearout.{module.name}" for module in pkgutil.iter_modules(wearout.__path__)]
        context.set_forkserver_preload([__name__, *_LIBRARIES, *ours])
        waiting, ready = context.Pipe(duplex=False)
        arguments = command[command.index("ipykernel_launcher") + 1 :]
        self._process = context.Process(
            target=_serve, args=(arguments, env, cwd or os.getcwd(), ready)
        )
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill
        # Jupyter ends a kernel by killing its process group, which until now was ours.
        ready.close()
        waiting.recv()

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()
