"""What lies around the peaks: signal tracks and genes."""
