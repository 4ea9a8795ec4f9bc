import type { Random } from "../../util/random.js";

const words = (text: string): string[] => text.trim().split(/\s+/);

const FIRST_NAMES =
  words(`Aksel Anton Arlo Bastien Benedek Bram Callum Casimir Cedric Corwin Dario Desmond Edvin Elias
  Emeric Evander Fabian Finlay Florian Gideon Gustav Hamish Henrik Idris Ilya Isak Jarek Joaquín Jonas Kasper Keegan
  Lasse Leander Lorcan Lucien Magnus Marek Matteo Milo Nikolai Niall Odin Oskar Pavel Quentin Rafael Rémi Rowan Rune
  Sander Silas Søren Stellan Tadeo Teemu Tobias Ulrich Viktor Wendell Yannick Zoltán Amara Beatrix Celia Dagny Elin
  Freya Greta Hana Ingrid Jolene Katya Linnea Maren Nadia Odile Petra Renata Signe Talia Vera Willa Yara Zoë`);
const SURNAME_STARTS =
  words(`Aber Ald Ash Bar Bel Bren Cal Carr Dal Dun Eck Fair Fen Gal Grim Hal Harg Holm Iver Kel
  Kors Lang Lind Mar Mor Nor Nys Orm Pell Quar Rask Ren Sal Skog Stan Thor Ulv Van Wex Yar`);
const SURNAME_ENDS = words(
  "by dahl den ford gard holt kamp ley mann mere quist rick sen ström ton vik well wick",
);
const TOWN_STARTS =
  words(`Alder Birch Brack Cinder Copper Dray Elder Fal Garn Glen Hollow Iron Juniper Kettle Lark
  Marrow Nettle Oster Pike Quill Raven Sable Tarn Umber Vesper Wolver Yarrow`);
const TOWN_ENDS = words("bridge burn cliff crest field gate haven hurst mouth moor port stead");

/** Makes up names of people and places, none of them twice. */
export class InventedNames {
  private readonly used = new Set<string>();

  constructor(private readonly random: Random) {}

  person(): string {
    return this.fresh(() => `${this.random.pick(FIRST_NAMES)} ${this.joined(SURNAME_STARTS, SURNAME_ENDS)}`);
  }

  surname(): string {
    return this.fresh(() => this.joined(SURNAME_STARTS, SURNAME_ENDS));
  }

  town(): string {
    return this.fresh(() => this.joined(TOWN_STARTS, TOWN_ENDS));
  }

  fresh(make: () => string): string {
    for (;;) {
      const name = make();
      if (this.used.size < this.used.add(name).size) return name;
    }
  }

  private joined(starts: string[], ends: string[]): string {
    return (this.random.pick(starts) + this.random.pick(ends)).replace(/(.)\1\1/, "$1$1");
  }
}
