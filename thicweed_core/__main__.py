import sys

from thicweed_core.cli import main

sys.exit(main())
