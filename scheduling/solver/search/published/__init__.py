"""The heuristics of chapter 4 of Araújo (2010). docs/solver.md lists the choices that its text leaves open."""
