# @package _global_
# Time this device, tune its chunk size, and check its answers against the CPU's
study: benchmark
experiment_name: benchmark
girders: null                    # by default 1,024 on a GPU, and 64 on a CPU
chunk_sizes: null                # to try; by default three or four that suit the device
repeats: 3
