# Corrosion starts when the chloride at the bars passes a critical content. In metres and years; the values are an example.
variables:
  Ccr: {distribution: normal, mean: 0.4, std: 0.1}
  Cs: {distribution: normal, mean: 5.5, std: 1.35}
  c: {distribution: normal, mean: 0.07, std: 0.006}
  D: {distribution: normal, mean: 1.9e-4, std: 2.0e-5}
  a: {distribution: normal, mean: 0.4, std: 0.08}
  t: [5, 10, 20, 30, 50]
define:
  aged: D*(0.0767/t)^a
  content: Cs*(1 - erf(c/(2*sqrt(aged*t))))
limit_state: Ccr - content
