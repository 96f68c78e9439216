"""The forms that edit the design file, one to a tab.
Every field stands for one key of the file, and writes to it as it is typed."""
