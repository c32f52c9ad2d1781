# From the repository's root: docker build -f deploy/Dockerfile --target cpu -t raincast:0.1.0 .
# The cuda target needs no CUDA base image: libtorch brings its libraries, and the container runtime brings the driver.
# TorchSharp has no build for Linux on arm64, so an Arm machine runs these images emulated.
FROM --platform=linux/amd64 mcr.microsoft.com/dotnet/sdk:10.0 AS source
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1
WORKDIR /source
COPY . .

FROM source AS build-cpu
RUN dotnet publish src/RainCast.Cli -c Release -p:TorchBackend=cpu -o /app

FROM source AS build-cuda
RUN dotnet publish src/RainCast.Cli -c Release -p:TorchBackend=cuda -o /app

FROM --platform=linux/amd64 mcr.microsoft.com/dotnet/aspnet:10.0 AS runtime
# netcdf-bin brings libnetcdf, whose own package name differs between releases.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libeccodes0 netcdf-bin libblosc1 libgomp1 \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 1654 -g 1654 /data
ENV PATH=/app:$PATH \
    ASPNETCORE_HTTP_PORTS="" \
    MASSTRANSIT_USAGE_TELEMETRY=false \
    RAINCAST_Api__Urls=http://0.0.0.0:8080 \
    RAINCAST_LogFormat=json
WORKDIR /data
USER 1654:1654
EXPOSE 8080
ENTRYPOINT ["raincast"]
CMD ["worker"]

FROM runtime AS cuda
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility
COPY --from=build-cuda /app /app

FROM runtime AS cpu
COPY --from=build-cpu /app /app
