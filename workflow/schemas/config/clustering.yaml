# The other keys, and all bounds, are the fields of thicweed_core.model.settings.Settings.
properties:
  window:
    default: 50  # the paper's width on ENCODE data
