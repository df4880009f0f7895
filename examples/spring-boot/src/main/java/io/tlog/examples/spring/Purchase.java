package io.tlog.examples.spring;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;

@Entity
class Purchase {
  @Id @GeneratedValue long id;
  String item = "";
}
