"""Plain data passed between the stages. SI units throughout: m, kg, N, Pa, rad."""
