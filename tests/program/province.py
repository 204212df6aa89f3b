"""Fills the workspace with this many of the demo's bridges, and runs none of its studies."""

import sys

from campata.cli.shared import use_workspace

if __name__ == "__main__":
    use_workspace(None, create=True)
    from campata.app.demo import fill_demo

    fill_demo(int(sys.argv[1]), 1)
