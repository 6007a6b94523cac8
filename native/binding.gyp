{
  "variables": {
    "simd_sources": ["<!@(node ../scripts/native-sources.js simd)"],
  },
  "target_defaults": {
    "include_dirs": ["."],
    "cflags_cc/": [["exclude", "^-fno-exceptions$|^-std=gnu"]],
    # No contraction: every instruction set then rounds alike unless a kernel asks for a fused step.
    "cflags_cc": [
      "-std=c++20", "-O3", "-fexceptions", "-fvisibility=hidden", "-ffp-contract=off",
      "-fno-math-errno", "-fno-trapping-math", "-Wall", "-Wextra",
    ],
    # Node's settings are merged over these defaults, and only target_conditions come later still.
    "target_conditions": [
      ["OS=='mac'", {
        "xcode_settings": {
          "CLANG_CXX_LANGUAGE_STANDARD": "c++20",
          "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
          # A handler finds an exception from the system's library by the address of its type's record.
          "GCC_ENABLE_CPP_RTTI": "YES",
          "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
          "MACOSX_DEPLOYMENT_TARGET": "12.0",
          "OTHER_CFLAGS": ["-ffp-contract=off", "-fno-math-errno"],
        },
      }],
      ["OS=='win'", {
        # Nothing is optimised at link time, where one instruction set's code could enter another's.
        # Node 26 also hands on the link-time options of clang, which MSVC's linker refuses.
        "msvs_settings": {
          "VCCLCompilerTool": {
            "ExceptionHandling": 1,
            "WholeProgramOptimization": "false",
            "AdditionalOptions": ["/std:c++20", "/utf-8"],
            "AdditionalOptions/": [["exclude", "^-std:|^-flto"]],
          },
          "VCLibrarianTool": {"AdditionalOptions/": [["exclude", "^/LTCG|^-flto"]]},
          "VCLinkerTool": {"AdditionalOptions/": [["exclude", "^/LTCG|^-flto|^/opt:lldlto"]]},
        },
      }],
    ],
    "conditions": [
      ["target_arch=='x64'", {"defines": ["SB_X64"]}],
      ["OS=='win'", {"defines": ["NOMINMAX", "_HAS_EXCEPTIONS=1"], "defines!": ["_HAS_EXCEPTIONS=0"]}],
    ],
  },
  "targets": [
    {
      "target_name": "spectrabench",
      "sources": ["<!@(node ../scripts/native-sources.js portable)"],
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED"],
      "dependencies": ["simd_baseline"],
      "conditions": [["target_arch=='x64'", {"dependencies": ["simd_avx2", "simd_avx512"]}]],
    },
    {
      "target_name": "simd_baseline",
      "type": "static_library",
      "sources": ["<@(simd_sources)"],
      "defines": ["SB_ISA=baseline"],
    },
  ],
  "conditions": [
    ["target_arch=='x64'", {
      "targets": [
        {
          "target_name": "simd_avx2",
          "type": "static_library",
          "sources": ["<@(simd_sources)"],
          "defines": ["SB_ISA=avx2", "SB_AVX2"],
          "cflags_cc": ["-mavx2", "-mfma"],
          "xcode_settings": {"OTHER_CFLAGS": ["-mavx2", "-mfma"]},
          "msvs_settings": {"VCCLCompilerTool": {"AdditionalOptions": ["/arch:AVX2"]}},
        },
        {
          "target_name": "simd_avx512",
          "type": "static_library",
          "sources": ["<@(simd_sources)"],
          "defines": ["SB_ISA=avx512", "SB_AVX512"],
          "cflags_cc": [
            "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl", "-mfma", "-mprefer-vector-width=512",
          ],
          "xcode_settings": {
            "OTHER_CFLAGS": ["-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl", "-mfma"],
          },
          "msvs_settings": {"VCCLCompilerTool": {"AdditionalOptions": ["/arch:AVX512"]}},
        },
      ],
    }],
  ],
}
