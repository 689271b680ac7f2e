"""The default method: GRASP and ILS, guided by what a window is really worth."""
