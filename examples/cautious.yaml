# No two matchings are disjoint here, yet every single link can be spared.
# Try: srl analyze cautious.yaml --plain
links:
  a: [w, x, y]
  b: [w, z]
  c: [x, z]
  d: [y, z]
