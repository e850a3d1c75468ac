"""The genome: its index, its chromosome names and the windows cut from it."""
