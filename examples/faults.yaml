# gecos run --faults examples/faults.yaml examples/every-device.job
# GEPR recovers from each of these, so the paper and the cards are those of an undisturbed run.
seed: 7
faults:
  - { target: PR2, kind: attention }
  - { target: magnetic-tape, kind: parity, after: 1, times: 2 }
  - { target: DR1, kind: busy }
  - { target: ioc, kind: counterparity, after: 20 }
  - { target: disc, kind: parity, rate: 0.2 }
