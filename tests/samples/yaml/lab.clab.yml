name: lab
topology:
  links:
    - endpoints: ["leaf1:e1", "spine:e1"]
      labels: {cost: 4}
    - type: veth
      endpoints: [{node: leaf2, interface: e1}, {node: spine, interface: e2}]
    - endpoints: [leaf1:e2, host:eth0]
    - {type: dummy, endpoint: {node: leaf2, interface: d0}}
  nodes:
    spine: {group: spines}
    leaf1:
    leaf2: {kind: linux}
  groups:
    spines: {kind: srl, labels: {role: controller}}
  kinds:
    srl: {labels: {role: agent, max_agents: 2}}
  defaults:
    labels: {role: agent}
