package io.tlog.otlp.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.tlog.internal.support.Notices;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** Reads certificates and keys. A file that cannot be used is an IllegalArgumentException. */
public final class Pem {
  private static final char[] NO_PASSWORD = {};

  private Pem() {}

  public static WatchedFiles<TrustManager[]> watchTrust(Path file) {
    return new WatchedFiles<>(() -> trust(file), file);
  }

  public static WatchedFiles<KeyManager[]> watchIdentity(Path chain, Path key) {
    return new WatchedFiles<>(() -> identity(chain, key), chain, key);
  }

  private static TrustManager[] trust(Path file) {
    try {
      KeyStore store = emptyStore();
      for (Certificate certificate : certificates(file)) {
        store.setCertificateEntry("ca" + store.size(), certificate);
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return factory.getTrustManagers();
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalArgumentException("cannot use " + file + ": " + Notices.describe(e), e);
    }
  }

  private static KeyManager[] identity(Path chain, Path key) {
    try {
      List<Certificate> certificates = certificates(chain);
      List<byte[]> keys =
          blocks(key, "PRIVATE KEY", "; convert another kind with: openssl pkcs8 -topk8 -nocrypt");
      PrivateKey privateKey =
          KeyFactory.getInstance(certificates.get(0).getPublicKey().getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(keys.get(0)));
      KeyStore store = emptyStore();
      store.setKeyEntry(
          "client", privateKey, NO_PASSWORD, certificates.toArray(new Certificate[0]));
      KeyManagerFactory factory =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, NO_PASSWORD);
      return factory.getKeyManagers();
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalArgumentException(
          "cannot use " + chain + " with " + key + ": " + Notices.describe(e), e);
    }
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static List<Certificate> certificates(Path file)
      throws IOException, GeneralSecurityException {
    List<Certificate> certificates = new ArrayList<>();
    for (byte[] block : blocks(file, "CERTIFICATE", "")) {
      certificates.add(
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(block)));
    }
    return certificates;
  }

  private static List<byte[]> blocks(Path file, String label, String hint) throws IOException {
    // Without its zeros, UTF-16 of this alphabet is ASCII.
    String text = Files.readString(file, ISO_8859_1).replace("\0", "");
    List<byte[]> blocks =
        Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END")
            .matcher(text)
            .results()
            .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
            .toList();
    if (blocks.isEmpty()) {
      throw new IOException("there is no whole BEGIN " + label + " block" + hint);
    }
    return blocks;
  }
}
