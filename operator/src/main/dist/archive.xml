<?xml version="1.0" encoding="UTF-8"?>
<!-- edgegateway-cli.tar.gz, laid out to be unpacked over ~/.local or /usr/local. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>cli</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <baseDirectory>edgegateway-${project.version}</baseDirectory>
  <files>
    <file>
      <source>${project.basedir}/src/main/dist/edgegateway</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/edgegateway.jar</source>
      <outputDirectory>lib/edgegateway</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.basedir}/../config/jvm.options</source>
      <outputDirectory>lib/edgegateway</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.basedir}/src/main/dist/sample.yaml</source>
      <outputDirectory>lib/edgegateway</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.basedir}/src/main/dist/completion.sh</source>
      <outputDirectory>share/bash-completion/completions</outputDirectory>
      <destName>edgegateway</destName>
      <fileMode>0644</fileMode>
    </file>
  </files>
</assembly>
