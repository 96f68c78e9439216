"""AutoCAD solids, regions and surfaces: ACIS data, as text (SAT) or binary (SAB).
Records become a boundary representation, and that becomes triangles."""
