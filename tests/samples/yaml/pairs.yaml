controllers:
  - plc1: {max_agents: 2}
  - plc2
links:
  - [pump, plc1]
  - {agent: pump, controller: plc2, cost: 2.5}
  - controller: plc1
    agent: fan
---
