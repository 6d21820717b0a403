# Machines, and the PLCs that are wired to drive them.
name: Riverside water plant

controllers:
  plc-intake: {max_agents: 2}
  plc-standby: {max_agents: 2}
  plc-outlet: {max_agents: 2}
  plc-east:
  plc-west:
  plc-filter-a:
  plc-filter-b:

links:
  intake-pump: [plc-intake, plc-standby, plc-east]
  dosing-pump: [plc-intake, plc-standby, plc-outlet]
  filter-1: [plc-filter-a, plc-filter-b, plc-east]
  filter-2: [plc-filter-a, plc-filter-b, plc-east]
  filter-3: [plc-filter-a, plc-filter-b, plc-west]
  filter-4: [plc-filter-a, plc-filter-b, plc-west]
  uv-reactor: [plc-outlet, plc-standby, plc-intake]
  booster-pump: [plc-outlet, plc-standby, plc-west]
