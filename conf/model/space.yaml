# @package _global_
cases: null                    # a file of your own girders, in place of the space
space:
  kind: grid                   # every combination; or latin_hypercube, over the range of each list
  size: 200                    # of a Latin hypercube
  spans: [40 ft, 60 ft, 80 ft, 100 ft, 120 ft]
  spacings: [6 ft, 8 ft, 10 ft]
  positions: [interior, exterior]
  girders: [Tx28, Tx34, Tx40, Tx46, Tx54, Tx62, Tx70]
  span_to_depth: 24            # assumed: each span takes the shallowest girder within it; null tries every girder
  weights: {spans: null, spacings: null, positions: null, girders: null}  # one for each entry of that list

inventory: null                # a file of the National Bridge Inventory, in place of the spans, spacings and weights
inventory_rules:               # ASSUMED, because the inventory gives no girders
  kinds: [girders]             # of bridge to take: any of girders, boxes, slabs, tees and continuous; or all
  continuous_spans: 2          # a continuous bridge is given this many equal spans, each as long as its longest
  # Beams that lie side by side. A span takes the shallowest section within span_to_depth, under this topping.
  boxes: {girders: [B17-48, B21-48, B27-48, B33-48, B42-48], span_to_depth: 30, topping: 5 in, spacing: 4 ft}
  slabs: {girders: [4SB12, 4SB15], span_to_depth: 40, topping: 5 in, spacing: 4 ft}
  tees: {girders: [W35DG, W41DG, W53DG, W65DG], span_to_depth: 26, topping: 0 in, spacing: 6 ft}
  widest_spacing: 9 ft         # a deck takes the fewest girders, four at least, that are no further apart
  least_spacing: 3.5 ft        # these three are the distribution factors' limits. A bridge beyond them is left out
  shortest_span: 20 ft
  most_skew: 60
  busier_direction: 0.55       # the share of two-way traffic
  truck_percentage: 10         # where the inventory's is blank or 0
  classes: {span: 10 ft, spacing: 1.5 ft, skew: 30, adtt: 4}  # the width of a class; for ADTT, a ratio
