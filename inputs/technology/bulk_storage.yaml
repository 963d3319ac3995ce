# Investment in USD 2019 per kg = exp(a x² − b x + c), where x = ln(tonnes).
source: Papadias and Ahluwalia 2021, as fitted in NREL's H2Integrate; USD 2019.
curves:
  rock_cavern: {a: 0.095803, b: 1.5868, c: 10.332}  # lined
  salt_cavern: {a: 0.092548, b: 1.6432, c: 10.161}
  buried_pipe: {a: 0.0041617, b: 0.060369, c: 6.4581}
