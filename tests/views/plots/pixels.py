"""What a figure looks like."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg


def pixels_of(figure, dpi):
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())
