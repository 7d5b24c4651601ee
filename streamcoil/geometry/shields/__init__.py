"""The shapes of shields, and the meshes and points that model them."""
