"""What sets one factor's peaks apart from those of other factors."""
