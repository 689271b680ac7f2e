"""From weather to hours of irrigation, by FAO Irrigation and Drainage Paper 56. Equation numbers are that book's."""
