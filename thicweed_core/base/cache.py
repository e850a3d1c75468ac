"""Where files that can be made again are kept."""

import os
from pathlib import Path


def default_cache() -> Path:
    # Unlike Path.home, expanduser does not raise for a user who has no home.
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home, "thicweed")
