name: north plant
description: Zürich
agents: [pump, fan, "no"]
controllers:
  plc1: &big {max_agents: 2}
  plc2: {<<: *big}
  010:
links:
  pump: &both [plc1, plc2]
  fan: *both
  no:
    - 010
