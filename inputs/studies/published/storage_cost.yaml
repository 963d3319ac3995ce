# Results to compare with, never inputs: Coutsiers et al., Table 4. log10(USD/kg) = a − b log10(kg).
Argentina: {a: 1.91, b: 0.200, r2: 0.697}
Brazil: {a: 1.62, b: 0.200, r2: 0.696}
Chile: {a: 1.48, b: 0.198, r2: 0.700}
Colombia: {a: 1.56, b: 0.199, r2: 0.698}
Mexico: {a: 1.55, b: 0.198, r2: 0.699}
Peru: {a: 1.53, b: 0.199, r2: 0.698}
