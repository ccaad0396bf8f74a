# Replace WHEELS with the URL of the folder where your team keeps the wheels.
repos:
  - repo: local
    hooks:
      - id: connlint
        name: connlint
        entry: connlint scan
        args: ["--"]
        language: python
        types: [file]
        require_serial: true
        additional_dependencies:
          - connlint @ WHEELS/connlint-0.2.0-py3-none-win_amd64.whl ; sys_platform == "win32"
          - connlint @ WHEELS/connlint-0.2.0-py3-none-manylinux1_x86_64.manylinux_2_5_x86_64.whl ; sys_platform == "linux"
