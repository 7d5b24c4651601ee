"""Pictures of a result: winding.png and report.html, which need no OpenGL, and the 3-D view, which does."""
