"""What a run is asked to do: the config and the sheets, read and checked."""
