# The cable runs that could be laid in ../water-plant.yaml, and what each would cost.
links:
  - {agent: filter-1, controller: plc-intake, cost: 420}
  - {agent: filter-1, controller: plc-west, cost: 310}
  - {agent: filter-2, controller: plc-standby, cost: 380}
  - {agent: filter-2, controller: plc-west, cost: 260}
  - {agent: filter-3, controller: plc-east, cost: 240}
  - {agent: filter-3, controller: plc-standby, cost: 450}
  - {agent: filter-4, controller: plc-outlet, cost: 180}
  - {agent: intake-pump, controller: plc-outlet, cost: 900}
  - {agent: booster-pump, controller: plc-intake, cost: 850}
