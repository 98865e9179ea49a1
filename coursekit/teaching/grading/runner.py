"""The process in which nbgrader works. It reads jobs from stdin and reports on stdout, one JSON object a line."""

import json
import sys
from typing import Any

from .launcher import ForkServer, Launcher, private_streams


def main() -> None:
    jobs, events = private_streams()
    server = ForkServer() if "--fork" in sys.argv else None
    from .engine import autograde  # only now, so that nbgrader and the kernels' libraries load side by side

    def report(**event: Any) -> None:
        if server and "loaded" in event:
            server.preload.update(event["loaded"])
        print(json.dumps(event), file=events, flush=True)

    while line := jobs.readline():
        autograde(json.loads(line), Launcher(server), report)
        report(ended=True)
