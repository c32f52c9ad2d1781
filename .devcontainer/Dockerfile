# TorchSharp has no build for Linux on arm64, so an Arm machine runs this emulated.
FROM --platform=linux/amd64 mcr.microsoft.com/dotnet/sdk:10.0
# ./raincast and ./test.sh install the rest when they first need it.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libeccodes0 netcdf-bin libblosc1 libgomp1 \
    && rm -rf /var/lib/apt/lists/*
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1 \
    MASSTRANSIT_USAGE_TELEMETRY=false
