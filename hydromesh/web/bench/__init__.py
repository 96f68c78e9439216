"""What the workbench holds: the design's text, its folder, and what was worked out from them.
Nothing here knows the browser."""
