"""What a wire really does: verification and tolerances."""
