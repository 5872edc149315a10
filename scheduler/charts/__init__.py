"""Charts. Each is laid out once as a Scene, which Plotly draws for the screen and Matplotlib for files."""
