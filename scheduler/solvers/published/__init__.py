"""The methods of Bose and Bhattacharya: their initial solution, and their depth-first branch and bound."""
