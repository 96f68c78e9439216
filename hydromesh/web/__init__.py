"""The workbench in the browser. `bench/` holds its state and knows no widgets; `forms/` edit the
design, `page/` shows the results, and `server.py` puts them behind the gate."""
