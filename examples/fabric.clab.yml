# A containerlab leaf-spine fabric. Each leaf needs a spine, and a spine can carry three leaves.
name: fabric

topology:
  defaults:
    kind: nokia_srlinux
    image: srlinux
  groups:
    spines:
      labels: {role: controller, max_agents: 3}
    leaves:
      labels: {role: agent}
  nodes:
    spine1: {group: spines}
    spine2: {group: spines}
    spine3: {group: spines}
    leaf1: {group: leaves}
    leaf2: {group: leaves}
    leaf3: {group: leaves}
    leaf4: {group: leaves}
    leaf5: {group: leaves}
    leaf6: {group: leaves}
  links:
    - endpoints: ["leaf1:e1-1", "spine1:e1-1"]
    - endpoints: ["leaf1:e1-2", "spine2:e1-1"]
    - endpoints: ["leaf1:e1-3", "spine3:e1-1"]
    - endpoints: ["leaf2:e1-1", "spine1:e1-2"]
    - endpoints: ["leaf2:e1-2", "spine2:e1-2"]
    - endpoints: ["leaf2:e1-3", "spine3:e1-2"]
    - endpoints: ["leaf3:e1-1", "spine1:e1-3"]
    - endpoints: ["leaf3:e1-2", "spine2:e1-3"]
    - endpoints: ["leaf3:e1-3", "spine3:e1-3"]
    - endpoints: ["leaf4:e1-1", "spine1:e1-4"]
    - endpoints: ["leaf4:e1-2", "spine2:e1-4"]
    - endpoints: ["leaf4:e1-3", "spine3:e1-4"]
    - endpoints: ["leaf5:e1-1", "spine1:e1-5"]
    - endpoints: ["leaf5:e1-2", "spine2:e1-5"]
    - endpoints: ["leaf5:e1-3", "spine3:e1-5"]
    - endpoints: ["leaf6:e1-1", "spine1:e1-6"]
    - endpoints: ["leaf6:e1-2", "spine2:e1-6"]
    - endpoints: ["leaf6:e1-3", "spine3:e1-6"]
