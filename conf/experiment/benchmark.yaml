# @package _global_
# Time this computer, find its fastest settings, and check its answers
study: benchmark
experiment_name: benchmark
girders: null                    # by default 1,024 on a GPU, and 64 on a CPU
chunk_sizes: null                # to try; by default three or four that suit the device
repeats: 3
