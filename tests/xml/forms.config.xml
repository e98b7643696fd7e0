<configuration xmlns="urn:iso:std:iso:10303:-28:ed-2:tech:XMLschema:configuration_language">
  <schema targetNamespace="urn:example:forms"><namespace prefix="f"/></schema>
  <uosElement name="stock"/>
  <entity select="part">
    <attribute select="tags" tagless="true"/>
    <attribute select="loops" exp-attribute="attribute-tag"/>
    <attribute select="box" keep="false"/>
    <attribute select="colour" keep="false"/>
  </entity>
  <entity select="crate"><inverse select="contents" exp-attribute="double-tag"/></entity>
</configuration>
